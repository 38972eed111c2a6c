/* The release's number. The Makefile reads it from here. */
#pragma once

#define USTM_VERSION "3.0.0"
