//! Reading a console key by key.
