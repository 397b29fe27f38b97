file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(core STATIC ${sources})
target_link_libraries(core PUBLIC common messages PRIVATE PkgConfig::cminpack PkgConfig::kissfft-float)
# Vectorises the filter's matrices. No result changes, since no sum is reordered.
target_compile_options(core PRIVATE $<$<NOT:$<OR:$<CONFIG:Debug>,$<BOOL:${SENSORD_SANITIZE}>>>:-O3>)
