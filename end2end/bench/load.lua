-- Sends each line of a file as a bearer: round and round, or with "once" each a single time.
-- The third argument is how many lines to skip at first.
local requests, sent, answered = {}, 0, 0

function init(args)
  sent = tonumber(args[3])
  for credential in io.lines(args[1]) do
    requests[#requests + 1] = wrk.format(nil, nil, { Authorization = "Bearer " .. credential, Host = "localhost" })
  end
  -- Defining `response` makes wrk parse every answer, so only runs that must stop early do.
  if args[2] == "once" then
    response = function()
      answered = answered + 1
      if answered >= #requests - 200 then wrk.thread:stop() end
    end
  end
end

function request()
  sent = sent % #requests + 1
  return requests[sent]
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format('{"requests":%d,"micros":%d,"p99":%d,"errors":%d}\n',
    summary.requests, summary.duration, latency:percentile(99),
    errors.connect + errors.read + errors.write + errors.status + errors.timeout))
end
