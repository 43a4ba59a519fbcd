--# no-oracle: the expected output is that of Lune 0.11.1
local DateTime = require("@lune/datetime")

local time = DateTime.fromUnixTimestamp(1709218923.25)
print(time, typeof(time), time.unixTimestamp, time.unixTimestampMillis, time:toUniversalTime())
print(time:toIsoDate(), time:toRfc3339(), time:toRfc2822(), time:formatUniversalTime())
print(time:formatUniversalTime("%a %A %b %B %e %I%p %P %j %y %.3f %s %z %:z %Z %c %x %%"))
for _, locale in { "en", "de", "es", "fi", "fil", "fr", "he", "it", "ja", "pl", "pt", "pt-br", "tr", "de-AT", "unknown" } do
	print(locale, time:formatUniversalTime("%a %A %b %B %p", locale))
end

local same = DateTime.fromUniversalTime(time:toUniversalTime())
local later = DateTime.fromRfc3339("2024-02-29T18:02:04+02:00")
print(same == time, later == time, time < later, later <= time, time <= same, later:toRfc3339())
print(DateTime.fromIsoDate("1969-12-31T23:59:59.5Z").unixTimestampMillis, DateTime.fromUnixTimestamp(-1.5).unixTimestampMillis)
print(DateTime.fromRfc2822("Fri, 21 Nov 1997 09:55:06 -0600"):toRfc2822())
print(DateTime.fromLocalTime(time:toLocalTime()) == time, time:formatLocalTime() == os.date("%Y-%m-%d %H:%M:%S", 1709218923))
print(math.abs(DateTime.now().unixTimestamp - os.time()) < 100)

for _, change in { { year = 1399 }, { month = 13 }, { day = 30 }, { second = 60 }, { hour = "noon" } } do
	local fields = table.clone(time:toUniversalTime())
	local key, value = next(change)
	fields[key] = value
	print(key, (pcall(DateTime.fromUniversalTime, fields)))
end
print((pcall(DateTime.fromRfc3339, "2024-02-30")), (pcall(DateTime.fromUnixTimestamp, 1e30)))
