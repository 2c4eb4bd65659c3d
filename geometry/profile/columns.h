#include "geometry/profile/points.h"
