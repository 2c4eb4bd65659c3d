# Writes OUTPUT, a C file that holds one digest of the files SOURCES.
set(digests "")
foreach(source IN LISTS SOURCES)
  file(SHA256 "${source}" digest)
  string(APPEND digests ${digest})
endforeach()
string(SHA256 digest "${digests}")
file(WRITE "${OUTPUT}" "const char tg_source_digest[] = \"${digest}\";\n")
