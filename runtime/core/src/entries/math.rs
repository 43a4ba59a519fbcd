//! Entry points for mathematical functions. The linker keeps only those that a program calls.

macro_rules! math_entries {
    ($($symbol:ident = $function:ident($($parameter:ident),*);)*) => {$(
        #[unsafe(no_mangle)]
        pub extern "C" fn $symbol($($parameter: f64),*) -> f64 {
            luauc_math::$function($($parameter),*)
        }
    )*};
}

math_entries! {
    luauc_math_acos = acos(x);
    luauc_math_asin = asin(x);
    luauc_math_atan = atan(x);
    luauc_math_cos = cos(x);
    luauc_math_cosh = cosh(x);
    luauc_math_exp = exp(x);
    luauc_math_log = log(x);
    luauc_math_log2 = log2(x);
    luauc_math_log10 = log10(x);
    luauc_math_sin = sin(x);
    luauc_math_sinh = sinh(x);
    luauc_math_tan = tan(x);
    luauc_math_tanh = tanh(x);
    luauc_math_atan2 = atan2(y, x);
    luauc_math_fmod = fmod(x, y);
    luauc_math_pow = pow(x, y);
}
