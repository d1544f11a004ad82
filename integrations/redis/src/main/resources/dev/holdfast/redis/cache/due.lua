-- The entries whose expiry somebody listens for, scored by when to look at them. Times are in ms.
local due = KEYS[1]
local GRACE = 60000

local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

if ARGV[2] == 'add' then
  -- The earlier time wins: a look that comes too soon only schedules another.
  local delay = tonumber(ARGV[4])
  redis.call('ZADD', due, 'LT', now + delay + 1, ARGV[3])
  if redis.call('PTTL', due) < delay + GRACE then
    redis.call('PEXPIRE', due, delay + GRACE)
  end
  return {}
end

local names = redis.call('ZRANGEBYSCORE', due, '-inf', now, 'LIMIT', 0, ARGV[3])
if #names > 0 then
  redis.call('ZREM', due, unpack(names))
end
return names
