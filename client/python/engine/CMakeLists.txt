find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
Python_add_library(grouppath_engine MODULE deadline.cc engine.cc module.cc)
target_link_libraries(grouppath_engine PRIVATE grouppath_model grouppath_onnx)
set_target_properties(grouppath_engine PROPERTIES OUTPUT_NAME _grouppath_engine
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python)
# One build serves every later Python. The stable interface has had buffers since 3.11.
if(Python_VERSION VERSION_GREATER_EQUAL 3.11)
  target_compile_definitions(grouppath_engine PRIVATE Py_LIMITED_API=0x030B0000)
endif()
# grpcio and pyarrow bring their own Abseil and Protocol Buffers into the same process.
target_link_options(grouppath_engine PRIVATE
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
