return { seen = own }
