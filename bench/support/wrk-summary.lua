-- wrk's own report rounds its figures, so this prints the exact ones.
function done(summary)
  local errors = summary.errors
  print(string.format(
    '{"requests":%d,"bytes":%d,"errors":%d}',
    summary.requests,
    summary.bytes,
    errors.connect + errors.read + errors.write + errors.status + errors.timeout
  ))
end
