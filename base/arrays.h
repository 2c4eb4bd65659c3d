#include "base/hardware.h"
#include "text/arrays.h"
