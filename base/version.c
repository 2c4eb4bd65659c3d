#include "thingap.h"

const char *TgVersion(void)
{
  return THINGAP_VERSION;
}
