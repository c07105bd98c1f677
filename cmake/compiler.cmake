# The language level, warnings and build accelerators of every target.

option(GROUPPATH_WARNINGS_AS_ERRORS "Fail on a compiler warning" ${PROJECT_IS_TOP_LEVEL})
set(GROUPPATH_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# The libraries keep no binary interface from one release to the next.
set(BUILD_SHARED_LIBS OFF)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  # The time is spent in the solver, which raises its own level. Elsewhere -O1 builds much sooner.
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")

  find_program(GROUPPATH_CCACHE ccache)
  if(GROUPPATH_CCACHE)
    # Relative paths let every checkout share one cache.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${GROUPPATH_CCACHE})
  endif()
  find_program(GROUPPATH_MOLD mold)
  if(GROUPPATH_MOLD)
    add_link_options(-fuse-ld=mold)
  endif()
endif()

add_compile_options(-Wall -Wextra -Wno-missing-field-initializers)
if(GROUPPATH_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()
if(GROUPPATH_SANITIZE)
  add_compile_options(-fsanitize=${GROUPPATH_SANITIZE} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${GROUPPATH_SANITIZE})
endif()
