/* The stream function: u = psi_y and v = -psi_x, with psi = 0 on the lower wall and Q on the upper. */
#ifndef TG_VALIDATE_STREAM_FUNCTION_H
#define TG_VALIDATE_STREAM_FUNCTION_H

#include "thingap.h"

/* Takes points as TgSolutionSample does, and is as collective. The cost is that of some fifty samples for
 * each distinct x. */
TgStatus TgSolutionStreamFunction(const TgSolution *solution, size_t count, const double *x, const double *s,
                                  double *psi);

#endif
