file(GLOB sources CONFIGURE_DEPENDS *.cpp paths/*.cpp streaming/*.cpp hints/*.cpp templates/*.cpp)
add_library(barq_query STATIC ${sources})
barq_expose(barq_query query)
target_link_libraries(barq_query PUBLIC barq_engine)
