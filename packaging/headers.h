/* A header of each library that ustm links. The build reads this first, to report a missing one. */
#include <fftw3.h>
#include <gsl/gsl_version.h>
#include <hdf5.h>
#include <lbfgs.h>
#include <matio.h>
#include <zip.h>
#include <zlib.h>
#if !__has_include(<iniparser.h>)
#include <iniparser/iniparser.h>
#endif
