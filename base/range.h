#include "text/arrays.h"
