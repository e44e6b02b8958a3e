import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { listSome } from '../../../project/wording.ts';
import { drawRow, guessHeight, type Picture } from './layout.ts';
import type { Step } from './steps.ts';
import { wrapIntoRows } from './wrap.ts';

interface Drawing {
  node(id: string): ComponentChildren;
  /** What a connector calls a step. */
  nameOf(id: string): string;
  /** Each step of the longest chain, and the one that follows it there. */
  nextOnChain: Map<string, string | undefined>;
}

interface Props extends Drawing {
  steps: Step[];
  /** Without it, a row is laid out only once the reader scrolls near it. */
  eager: boolean;
}

export function Diagram({ steps, eager, ...drawing }: Props): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry?.contentRect.width ?? 0));
    if (holder.current) observer.observe(holder.current);
    return () => observer.disconnect();
  }, []);
  const { rows, stepWidth } = wrapIntoRows(steps, width);
  return (
    <div class="diagram" ref={holder}>
      {width > 0 &&
        rows.map((row) => <Row key={row[0]?.id} steps={row} stepWidth={stepWidth} eager={eager} {...drawing} />)}
    </div>
  );
}

function Row({ steps, stepWidth, eager, ...drawing }: Props & { stepWidth: number }): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const [near, setNear] = useState(eager);
  useEffect(() => {
    const notice: IntersectionObserverCallback = (entries) =>
      entries.some((entry) => entry.isIntersecting) && setNear(true);
    const observer = new IntersectionObserver(notice, { rootMargin: '100% 0px' });
    if (holder.current && !near) observer.observe(holder.current);
    return () => observer.disconnect();
  }, [near]);
  // A claim or a tick changes no position.
  const shape = near && JSON.stringify(steps.map(({ id, after }) => [id, after]));
  const picture = useMemo(() => near && drawRow(steps, stepWidth), [shape, stepWidth]);
  return (
    <div class="diagram-row" ref={holder}>
      {picture ? <Canvas picture={picture} {...drawing} /> : <div style={{ height: `${guessHeight(steps)}px` }} />}
    </div>
  );
}

function Canvas({ picture, node, nameOf, nextOnChain }: Drawing & { picture: Picture }): JSX.Element {
  const { width, height, steps, connectors, edges } = picture;
  const place = (box: Picture['connectors' | 'steps'][number]): Record<string, string> => ({
    left: `${box.x}px`,
    top: `${box.y}px`,
    width: `${box.width}px`,
    height: `${box.height}px`,
  });
  const isOnChain = ({ from, to }: Picture['edges'][number]): boolean =>
    from.some((id) => to.includes(nextOnChain.get(id) ?? ''));
  return (
    <div class="canvas" style={{ width: `${width}px`, height: `${height}px` }}>
      <svg width={width} height={height} aria-hidden="true">
        {edges
          .toSorted((a, b) => Number(isOnChain(a)) - Number(isOnChain(b)))
          .map((edge) => (
            <path
              key={edge.path}
              class="edge"
              data-chain={isOnChain(edge)}
              d={edge.arrow ? `${edge.path}m-5 -3.5 5 3.5 -5 3.5` : edge.path}
            />
          ))}
      </svg>
      {connectors.map((connector) => {
        const [first = '', ...others] = connector.ids.map(nameOf);
        return (
          <span
            key={connector.ids.join()}
            class="connector id"
            style={place(connector)}
            title={`After ${listSome([first, ...others])}`}
          >
            <span class="clip">{first}</span>
            {others.length > 0 && <span>+{others.length}</span>}
          </span>
        );
      })}
      {steps.map((step) => (
        <div key={step.id} style={place(step)}>
          {node(step.id)}
        </div>
      ))}
    </div>
  );
}
