#include "text/quantity.h"
