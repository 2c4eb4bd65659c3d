#include "text/units.h"

double TgUnitInSi(TgScales scales, double eps, TgUnit unit)
{
  const double H = scales.height, W = H / eps, mu = scales.viscosity;
  const double pressure = mu * W / (H * H), shear = mu / H;
  const double units[] = {[TG_UNIT_NONE] = 1,
                          [TG_UNIT_X] = W,
                          [TG_UNIT_Y] = H,
                          [TG_UNIT_FLUX] = H,
                          [TG_UNIT_PRESSURE] = pressure,
                          [TG_UNIT_SHEAR] = shear,
                          [TG_UNIT_DRAG] = shear * W,
                          [TG_UNIT_LOAD] = pressure * W,
                          [TG_UNIT_CONDUCTANCE] = H / pressure};
  return units[unit];
}
