find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# The whole package ends up in python/barq under the build folder.
set(package ${PROJECT_BINARY_DIR}/python/barq)
pybind11_add_module(barq_python NO_EXTRAS native.cpp)
target_link_libraries(barq_python PRIVATE barq_frontends)
set_target_properties(barq_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB files CONFIGURE_DEPENDS barq/*.py barq/*.pyi barq/py.typed)
foreach(file ${files})
  get_filename_component(name ${file} NAME)
  configure_file(${file} ${package}/${name} COPYONLY)
endforeach()
