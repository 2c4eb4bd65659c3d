/* Says when a profile is too rough, and finds a cutoff at which it is not. Every cutoff that is suggested has
 * been tried, as the very number that is printed. Not collective. */
#ifndef TG_VALIDATE_PROBLEM_ROUGH_ADVICE_H
#define TG_VALIDATE_PROBLEM_ROUGH_ADVICE_H

#include "validate/advice/cutoff.h"
#include "validate/problem/problem.h"

TgRoughCase TgRoughCaseOf(const TgProblem *problem);

/* Returns status. If it refuses a profile's mesh as too large, or the mesh fell short of the digits, adds to
 * the message a cutoff with which a mesh fits, or is much smaller. */
TgStatus TgAdviseOnMesh(const TgProblem *problem, int ranks, TgStatus status);

#endif
