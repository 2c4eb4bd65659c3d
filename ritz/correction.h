/* From the unknowns to the corrections, their pressure and the misfit that remains. */
#ifndef TG_RITZ_CORRECTION_H
#define TG_RITZ_CORRECTION_H

#include "ritz/state.h"

/* Of the whole pair, on one of the panel's cuts. */
void TgCorrectionMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit);
/* Of the flow 3 s^2 - 2 s^3 alone, which has unit flux between walls at rest. */
void TgUnitFluxMisfit(const TgRitz *ritz, const TgRitzPanel *panel, int cut, TgMisfit *misfit);

/* The flow minus the series that it starts from, in at least start_modes modes. */
void TgCorrectionSection(const TgRitz *ritz, const TgRitzPanel *panel, const TgShapes *shapes,
                         const TgCut *cut, TgSection *section);

/* The fall of pressure over the period that these unknowns of the stress have. */
double TgCorrectionDrop(const TgRitz *ritz, const double *stress);

/* Sets eta and each panel's share of it. */
void TgCorrectionAssess(TgRitz *ritz);
/* Sets dp, and each panel's pressure so that the mean is zero. */
void TgCorrectionLevelPressure(TgRitz *ritz);

#endif
