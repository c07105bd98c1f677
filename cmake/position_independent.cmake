# The binary and Python's engine link the same static libraries, so these suit a shared object too.
# With no interposition, the compiler still inlines and calls their functions directly.

foreach(library messages model model_base onnx solver solver_base task_messages)
  set_target_properties(grouppath_${library} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(grouppath_${library} PRIVATE -fno-semantic-interposition)
endforeach()
