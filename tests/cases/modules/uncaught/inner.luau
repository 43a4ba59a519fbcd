local missing = nil
return missing.field
