-- The os library, in UTC so that the time zone does not matter.
local function try(f, ...) print(select(2, pcall(f, ...))) end

for _, time in { 0, 951782400, 1230768000 - 1, 1709251199.9, 2 ^ 31, 4107542400 + 45296, -1 } do
	print(os.date("!%a %A %b %B|%c|%d %H %I %j %m %M %p %S %U %w %W|%x %X|%y %Y %z %%", time))
	local date = os.date("!*t", time)
	print(date.year, date.month, date.day, date.hour, date.min, date.sec, date.wday, date.yday, date.isdst, os.time(date))
end
for _, format in { "!", "!plain", "!%", "!%D", "!%Ey", "!*tx" } do try(os.date, format, 0) end
print(os.date("!%Y", 2 ^ 60), os.date("%Y", -1), os.date("%Y", 1e9 + 86400), type(os.date()), type(os.date("*t").hour))

for _, date in {
	{ year = 2000, month = 1, day = 1 }, { year = "2024", month = 14, day = -3, hour = 25, min = -1, sec = 61.5 },
	{ year = 1970, month = 1, day = 1, hour = 0, sec = -1 }, { year = 1969, month = 12, day = 31 },
	{ year = 3001, month = 2, day = 29 }, { year = 2020, month = -10, day = 1 }, { year = 2020, month = -9, day = 1 },
	{ year = 2000, month = 1 }, { day = 1, month = 1, year = true },
} do
	try(os.time, date)
end
local before = os.clock()
print(os.difftime(10, 3), os.difftime(5), os.time() > 1.7e9, os.time() % 1, os.clock() >= before)
