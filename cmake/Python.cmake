# The Python package, as links to its sources and to the library: with python/ of the build folder on its path,
# Python imports thingap with no install.
set(package "${PROJECT_BINARY_DIR}/python/thingap")
file(GLOB files CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/python/thingap" python/thingap/*.py
     python/thingap/py.typed)
file(MAKE_DIRECTORY "${package}")
foreach(file ${files})
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/python/thingap/${file}" "${package}/${file}" SYMBOLIC)
endforeach()
file(CREATE_LINK ../../libthingap.so "${package}/libthingap.so" SYMBOLIC)

# For setup.py alone. Installing drops the build folder from the library's search path.
install(TARGETS thingap_library LIBRARY DESTINATION wheel COMPONENT wheel EXCLUDE_FROM_ALL)
