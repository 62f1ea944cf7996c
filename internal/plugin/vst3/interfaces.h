// VST3's interfaces, as DPF's "travesty" headers state them in C.
#pragma once

// The headers use these two names without "struct".
typedef struct v3_event_handler v3_event_handler;
typedef struct v3_timer_handler v3_timer_handler;

#include <travesty/audio_processor.h>
#include <travesty/component.h>
#include <travesty/edit_controller.h>
#include <travesty/factory.h>
