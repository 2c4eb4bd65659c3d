# Writes OUTPUT, a C file whose TgBuildName gives VERSION and a digest of the files SOURCES.
set(digests "")
foreach(source IN LISTS SOURCES)
  file(SHA256 "${source}" digest)
  string(APPEND digests ${digest})
endforeach()
string(SHA256 digest "${digests}")
string(SUBSTRING ${digest} 0 16 digest)
file(WRITE "${OUTPUT}" "const char *TgBuildName(void) { return \"${VERSION} ${digest}\"; }\n")
