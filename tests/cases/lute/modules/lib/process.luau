-- A stand-in for a module of Lute's `@std`.
return { pid = require("@lute/process").pid, parse = require("@lute/syntax/parser").parse }
