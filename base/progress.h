#include "text/status.h"
