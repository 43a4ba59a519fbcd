--# no-oracle: the expected output comes from reading Lute's source and tests
local time = require("@lute/time")
local duration = time.duration

print(duration.create(1, 2500000000), duration.nanoseconds(1500000001), duration.microseconds(1500.5))
print(duration.milliseconds(2.5), duration.seconds(1.25), duration.minutes(1.5), duration.hours(2))
print(duration.days(1), duration.weeks(1), typeof(duration.seconds(0)), typeof(time.now()))

local short, long = duration.create(3, 4005006), duration.hours(24 * 17 + 12)
print(short:toNanoseconds(), short:toMicroseconds(), short:toMilliseconds(), duration.milliseconds(1500):toSeconds())
print(long:toMinutes(), long:toHours(), long:toDays(), long:toWeeks())
print(short:subsecnanos(), short:subsecmicros(), short:subsecmillis())

local one, half = duration.seconds(1), duration.seconds(0.5)
print(one + half + half, one - half, half - one, one * 2.5, one / 4)
print(one == half + half, half < one, one <= one, one < half)

for _, attempt in {
	function() return duration.seconds(-1) end,
	function() return duration.create(0, -1) end,
	function() return duration.weeks(1e30) end,
	function() return one * -1 end,
	function() return one / 0 end,
	function() return time.since(one) end,
} do
	print((select(2, pcall(attempt)):gsub("^.-:%d+: ", "")))
end

local start = time.now()
repeat until start:elapsed() > 0.002
local later = time.now()
print(start < later, later <= start, start == start, time.since(start) > 0.002, (later - start):toMilliseconds() >= 2)
