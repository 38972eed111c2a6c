/* Gives a curve's points their predictions. */
#pragma once

#include "sim/curve.h"

bool curve_lacks_predictions(const Curve *curve);

/* Fills in those that are lacking, of which there must be some, or notes why not. Returns STATUS_OK
 * or STATUS_INTERRUPTED. */
Status curve_predict(Curve *curve, const Workers *workers, const Error *error);
