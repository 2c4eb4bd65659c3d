/* Any bytes are either refused with a message, or make a finite map with an open gap. Mutations seldom get
 * past a zip's checksum, so bytes that start as XML are put into a zip here. */
#include <math.h>
#include <string.h>
#include <unistd.h>
#include <zip.h>

#include "fuzz.h"
#include "geometry/map/maps.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  char path[] = "/tmp/thingap-fuzz-XXXXXX";
  const int file = mkstemp(path);
  RequireOf(file >= 0, path);
  if (size && *data == '<') {
    zip_t *const zip = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    RequireOf(zip_file_add(zip, "main.xml", zip_source_buffer(zip, data, size, 0), 0) == 0 && !zip_close(zip),
              path);
  } else RequireOf(write(file, data, size) == (ssize_t)size, path);
  (void)close(file);
  const TgMapsInput input = {.top.path = path,
                             .bottom.path = size % 5 ? NULL : path,
                             .clearance = {size % 2 ? 1 : 0},
                             .level = (TgLevelling)(size % 3),
                             .memory = 1e7};
  TgMaps maps;
  const TgStatus status = TgMapsCreate(&input, &maps);
  (void)unlink(path);
  RequireOf(!status || (status == TG_BAD_INPUT && *TgLastError()), TgLastError());
  for (int i = 0; i < maps.count[0] * maps.count[1]; i++) RequireOf(isfinite(maps.top[i]), "a height");
  TgMapsClear(&maps);
  return 0;
}
