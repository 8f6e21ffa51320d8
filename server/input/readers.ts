import type { Input, SegmentInput } from '../../conventions/table/inputs.js'
import { converterFor } from '../../conventions/types/scalars.js'
import { ownValue, toList } from '../../support/values.js'
import type { RequestContext } from '../request/context.js'

type Reader = (ctx: RequestContext) => unknown

function segmentReader({ parameter: { name, rest }, schema }: SegmentInput): Reader {
  const convert = converterFor(schema)
  if (rest) return (ctx) => segmentsOf(ctx, name).map(convert)
  return ({ params }) => {
    const text = ownValue(params, name)
    return text === undefined ? undefined : convert(text)
  }
}

/** The match keeps `a%2Fb` as one segment, which the joined text in `ctx.params` cannot. */
function segmentsOf({ match, params }: RequestContext, name: string): string[] {
  const sent = match!.values[match!.entry.slots.findIndex((slot) => slot.name === name)]
  return sent?.length ? toList(sent) : (ownValue(params, name) ?? '').split('/').filter(Boolean)
}

/** Gives one of an action's arguments, before any binding or check. */
export function readerOf(input: Input): Reader {
  switch (input.kind) {
    case 'segment':
      return segmentReader(input)
    case 'query':
      return (ctx) => ctx.query
    case 'body':
      return (ctx) => ctx.body
    case 'context':
      return (ctx) => ctx
    case 'errors':
      return () => []
  }
}
