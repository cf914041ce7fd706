file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(barq_text STATIC ${sources})
barq_expose(barq_text text)
