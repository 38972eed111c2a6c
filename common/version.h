/* The release's number. The Makefile reads it from here. */
#pragma once

#define USTM_VERSION "1.0.0"
