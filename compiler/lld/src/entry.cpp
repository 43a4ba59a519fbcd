// LLD has only a C++ interface.

#include <lld/Common/Driver.h>

LLD_HAS_DRIVER(elf)
LLD_HAS_DRIVER(mingw)

extern "C" bool luauc_lld_link(const char *const *arguments, size_t count) {
    const lld::DriverDef drivers[] = {{lld::Gnu, &lld::elf::link}, {lld::MinGW, &lld::mingw::link}};
    return lld::lldMain({arguments, count}, llvm::errs(), llvm::errs(), drivers).retCode == 0;
}
