#include "base/hardware.h"
