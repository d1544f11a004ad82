-- Everything that is done to one cache key, atomically. docs/redis-format.md describes the data.
-- ARGV holds the server's id, the operation, and that operation's arguments. Times are in ms.
local entry, lock, load, shadow = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
-- Given only to the operations that use it.
local turn = KEYS[5]

-- Redis checks maxmemory only until a script has written. So what must work on a full server, and is
-- small and short-lived, deletes before it sets.

local VERSION = 1
local DONE, BUSY, CHANGED, LOCK_LOST = 0, 1, 2, 3
-- In place of a time to live.
local KEEP, NEVER = -1, -2
-- In place of a limit: reads may extend the entry's life for ever, or not at all.
local NO_LIMIT, FIXED = 0, -1
local SHADOW_GRACE, LOAD_TIME, LOOK_AGAIN = 60000, 600000, 250

-- If somebody should look for this entry's expiry: how soon.
local due = -1

local function reply(status, stored, left, marker)
  return {status, due, stored or '', left or -1, marker or ''}
end

local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end

local function limitOf(stored)
  return #stored > 9 and string.byte(stored) == VERSION and struct.unpack('>i8', stored, 2) or NO_LIMIT
end

-- Returns the channel's name if anybody listens to it.
local function heard(channel)
  local space = string.sub(entry, 1, string.find(entry, '{', 1, true) - 3)
  local name = space .. channel .. ARGV[1]
  return redis.call('PUBSUB', 'NUMSUB', name)[2] > 0 and name
end

local function publish(channel, kind, origin, before, after)
  local name = heard(channel)
  if name then
    local message = {string.char(VERSION), kind}
    for _, field in ipairs({origin, entry, before or '', after or ''}) do
      table.insert(message, struct.pack('>I4', #field))
      table.insert(message, field)
    end
    redis.call('PUBLISH', name, table.concat(message))
  end
end

local function announceExpiry(stored)
  redis.call('DEL', entry, shadow)
  publish('expiries:', 'x', '', stored)
end

-- Redis drops an expired value in silence, so for listeners a copy is kept a little longer.
local function castShadow(stored)
  local left = redis.call('PTTL', entry)
  if left >= 0 and heard('expiries:') then
    redis.call('SET', shadow, stored, 'PX', left + SHADOW_GRACE)
    due = left
  else
    redis.call('DEL', shadow)
  end
end

-- For an absent entry: announces its expiry if nobody has yet.
local function reap()
  local stored = redis.call('GET', shadow)
  if stored then
    announceExpiry(stored)
  end
end

-- Moving a deadline invalidates every near copy, so one within 0.5% of its target is left alone.
local function renew(stored, ttl)
  local limit = ttl == KEEP and FIXED or limitOf(stored)
  if limit == FIXED then
    return
  end
  local slack = ttl / 200
  if limit ~= NO_LIMIT then
    local allowed = math.max(0, limit - now())
    ttl = ttl == NEVER and allowed or math.min(ttl, allowed)
  end
  local left = redis.call('PTTL', entry)
  if ttl == 0 then
    announceExpiry(stored)
  elseif ttl == NEVER then
    redis.call('PERSIST', entry)
    redis.call('DEL', shadow)
  elseif left < 0 or math.abs(left - ttl) > slack then
    redis.call('PEXPIRE', entry, ttl)
    castShadow(stored)
  end
end

-- Loads in flight share one marker. Every write deletes it, and a load is stored only if it is there.
local function markLoad(token)
  local marker = redis.call('GETDEL', load) or token
  redis.call('SET', load, marker, 'PX', LOAD_TIME)
  return marker
end

local function deleteIfEqual(key, expected)
  if redis.call('GET', key) == expected then
    redis.call('DEL', key)
  end
end

-- Returns the node whose turn it is to have the lock, if any, and since when it has waited.
local function nextInLine()
  local node, since = string.match(redis.call('GET', turn) or '', '^(%S+) (%d+)$')
  return node, tonumber(since)
end

local function write(token, guard, expected, body, ttlIfAbsent, ttlIfPresent, maxAge, origin)
  local holder = redis.call('GET', lock) or ''
  if holder ~= token then
    return reply(token == '' and BUSY or LOCK_LOST)
  end
  local live = redis.call('GET', entry)
  if guard == 'same' and (live or '') ~= expected or guard == 'load' and redis.call('GET', load) ~= expected then
    redis.call('DEL', lock)
    deleteIfEqual(load, token)
    return reply(CHANGED)
  end
  local before = live
  if not live and token == '' then
    reap()
  elseif not live then
    before = redis.call('GET', shadow) -- It expired under the lock, whose holder saw it alive.
  end

  local ttl = tonumber(live and ttlIfPresent or ttlIfAbsent)
  local after = false
  if body ~= '' and (before or ttl ~= 0) then
    local limit = tonumber(maxAge)
    if ttl == KEEP and limitOf(live) == FIXED then
      limit = FIXED
    elseif limit > 0 then
      limit = now() + limit
    end
    after = struct.pack('>Bi8', VERSION, limit) .. body
  end
  -- This is the first write, so that a full server refuses it.
  if not after or ttl == 0 then
    redis.call('DEL', entry)
  elseif ttl == NEVER then
    redis.call('SET', entry, after)
  elseif ttl == KEEP then
    redis.call('SET', entry, after, 'KEEPTTL')
  else
    redis.call('SET', entry, after, 'PX', ttl)
  end
  redis.call('DEL', lock, load, shadow)

  if before or after then
    publish('changes:', 'c', origin, before, after)
  end
  if after and ttl == 0 then
    announceExpiry(after)
  elseif after and ttl ~= NEVER then
    castShadow(after)
  end
  return {DONE, due, '', -1, '', (live and 1 or 0), (after and 1 or 0)}
end

local operation = ARGV[2]
if operation == 'write' then
  return write(unpack(ARGV, 3))

elseif operation == 'forget' then
  local before, after = redis.call('GETDEL', entry), ARGV[3] ~= '' and struct.pack('>Bi8', VERSION, NO_LIMIT) .. ARGV[3]
  if not before then
    reap()
  end
  redis.call('DEL', load, shadow)
  if after then
    redis.call('SET', entry, after)
  end
  if before or after then
    publish('changes:', 'c', '', before, after)
  end
  return reply(redis.call('EXISTS', lock) == 1 and BUSY or DONE)

elseif operation == 'read' or operation == 'touch' then
  -- Redis tracks a key once a read-only command has met it, present or not. GETEX is not one.
  local stored = redis.pcall('GETEX', entry)
  if type(stored) == 'table' then -- The server takes no writes.
    stored = redis.call('GET', entry)
  end
  if not stored then
    return reply(DONE)
  end
  renew(stored, tonumber(ARGV[3]))
  return reply(DONE, operation == 'read' and stored, redis.call('PTTL', entry))

elseif operation == 'lock' then
  local token, time, mayLoad, origin = unpack(ARGV, 3)
  local holder, first = redis.call('GET', lock), nextInLine()
  if holder ~= token and (holder or (first or origin) ~= origin) then
    return reply(BUSY)
  end
  redis.call('DEL', lock)
  redis.call('SET', lock, token, 'PX', time)
  if first == origin then
    redis.call('DEL', turn)
  end
  local stored = redis.call('GET', entry)
  if not stored then
    reap()
  end
  local marker = not stored and mayLoad == 'true' and markLoad(token)
  return reply(DONE, stored, redis.call('PTTL', entry), marker)

elseif operation == 'ask-turn' then
  local origin, waited, time = unpack(ARGV, 3)
  local first, firstSince = nextInLine()
  local since = now() - waited
  if not first or first == origin or since < firstSince then
    redis.call('SET', turn, string.format('%s %.0f', origin, since), 'PX', time)
  end

elseif operation == 'end-turn' then
  if nextInLine() == ARGV[3] then
    redis.call('DEL', turn)
  end

elseif operation == 'extend' then
  if redis.call('GET', lock) == ARGV[3] then
    redis.call('PEXPIRE', lock, ARGV[4])
  end

elseif operation == 'unlock' then
  deleteIfEqual(lock, ARGV[3])
  deleteIfEqual(load, ARGV[3])

elseif operation == 'begin-load' then
  if ARGV[4] == 'REPLACE' then
    redis.call('DEL', load) -- A load that began earlier may have read the source too early.
  end
  local stored = ARGV[4] == 'RETURN' and redis.call('GET', entry)
  return reply(DONE, stored, -1, not stored and markLoad(ARGV[3]))

elseif operation == 'end-load' then
  deleteIfEqual(load, ARGV[3])

elseif operation == 'reap' and redis.call('EXISTS', shadow) == 1 then
  if redis.call('EXISTS', lock) == 1 then
    due = LOOK_AGAIN
  elseif redis.call('EXISTS', entry) == 1 then
    due = redis.call('PTTL', entry)
  else
    reap()
  end
end
return reply(DONE)
