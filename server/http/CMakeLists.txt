# The dashboard's bundle is checked in, so that the binary builds without Node.js.
foreach(name index.html dashboard.js dashboard.css icon.svg)
  set(file ${PROJECT_SOURCE_DIR}/dashboard/bundle/${name})
  string(REGEX REPLACE ".*\\." "" kind ${name})
  file(READ ${file} page_${kind})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
endforeach()
configure_file(page.cc.in page.cc @ONLY)

add_library(grouppath_page ${CMAKE_CURRENT_BINARY_DIR}/page.cc)
target_include_directories(grouppath_page PRIVATE ${PROJECT_SOURCE_DIR})
