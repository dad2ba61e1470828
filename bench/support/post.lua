-- Makes wrk POST its arguments in turn, as JSON bodies.
local requests, turn = {}, 0

function init(bodies)
  for i, body in ipairs(bodies) do
    requests[i] = wrk.format("POST", nil, { ["Content-Type"] = "application/json" }, body)
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end
