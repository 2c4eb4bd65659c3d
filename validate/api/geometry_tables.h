/* The tables of a study's walls. Each takes a study whose call has begun. */
#ifndef TG_VALIDATE_API_GEOMETRY_TABLES_H
#define TG_VALIDATE_API_GEOMETRY_TABLES_H

#include "validate/api/study.h"

TgStatus TgTabulateGeometry(TgStudy *study, TgResult **result);
TgStatus TgTabulateRadii(TgStudy *study, TgResult **result);
TgStatus TgTabulateFit(TgStudy *study, TgResult **result);
TgStatus TgTabulateCutoff(TgStudy *study, TgResult **result);
TgStatus TgTabulateStations(TgStudy *study, TgResult **result);

#endif
