-- An uncaught error that is not a string has no message, even with __tostring.
--# exit: 1
error(setmetatable({}, { __tostring = function() return "never shown" end }))
