// The library's entry points, and the factory that lists and makes the plugins. Any thread may call.

#include "vst3.h"

#define CATEGORY "Audio Module Class"
#define SUBCATEGORIES "Fx|Pitch Shift|Modulation"
#define SDK_VERSION "VST 3.7.4"
enum { UNICODE_TEXT = 0x10, MANY_INSTANCES = INT32_MAX };

#define COPY(field, text) copy_text(field, sizeof field, text)
#define WIDEN(field, text) widen(field, sizeof field / sizeof *field, text)

static void class_id(const Kind *kind, v3_tuid id) {
	const uint32_t *word = kind->vst3_id;
	const v3_tuid bytes = V3_ID(word[0], word[1], word[2], word[3]);
	memcpy(id, bytes, sizeof bytes);
}

static v3_result V3_API query(void *factory, const v3_tuid id, void **found) {
	const bool known = v3_tuid_match(id, v3_funknown_iid) || v3_tuid_match(id, v3_plugin_factory_iid) ||
	                   v3_tuid_match(id, v3_plugin_factory_2_iid) || v3_tuid_match(id, v3_plugin_factory_3_iid);
	*found = known ? factory : NULL;
	return known ? V3_OK : V3_NO_INTERFACE;
}

static uint32_t V3_API never_freed(void *factory) { return 1; }

static v3_result V3_API get_factory_info(void *factory, struct v3_factory_info *info) {
	*info = (struct v3_factory_info){.vendor = VENDOR, .flags = UNICODE_TEXT};
	return V3_OK;
}

static int32_t V3_API count_classes(void *factory) { return KIND_COUNT; }

static v3_result V3_API get_class_info(void *factory, int32_t index, struct v3_class_info *info) {
	if (index < 0 || index >= KIND_COUNT) return V3_INVALID_ARG;
	*info = (struct v3_class_info){.cardinality = MANY_INSTANCES, .category = CATEGORY};
	class_id(&kinds[index], info->class_id);
	COPY(info->name, kinds[index].name);
	return V3_OK;
}

static v3_result V3_API get_class_info_2(void *factory, int32_t index, struct v3_class_info_2 *info) {
	if (index < 0 || index >= KIND_COUNT) return V3_INVALID_ARG;
	*info = (struct v3_class_info_2){
	    .cardinality = MANY_INSTANCES, .category = CATEGORY, .sub_categories = SUBCATEGORIES,
	    .vendor = VENDOR, .version = RELEASE, .sdk_version = SDK_VERSION,
	};
	class_id(&kinds[index], info->class_id);
	COPY(info->name, kinds[index].name);
	return V3_OK;
}

static v3_result V3_API get_class_info_utf16(void *factory, int32_t index, struct v3_class_info_3 *info) {
	if (index < 0 || index >= KIND_COUNT) return V3_INVALID_ARG;
	*info = (struct v3_class_info_3){.cardinality = MANY_INSTANCES, .category = CATEGORY, .sub_categories = SUBCATEGORIES};
	class_id(&kinds[index], info->class_id);
	WIDEN(info->name, kinds[index].name);
	WIDEN(info->vendor, VENDOR);
	WIDEN(info->version, RELEASE);
	WIDEN(info->sdk_version, SDK_VERSION);
	return V3_OK;
}

static v3_result V3_API set_host_context(void *factory, struct v3_funknown **host) { return V3_OK; }

static v3_result V3_API create_instance(void *factory, const v3_tuid wanted, const v3_tuid interface_id, void **made) {
	*made = NULL;
	for (const Kind *kind = kinds; kind < kinds + KIND_COUNT; kind++) {
		v3_tuid id = {0};
		class_id(kind, id);
		if (!v3_tuid_match(id, wanted)) continue;
		Plugin *plugin = plugin_new(kind);
		if (!plugin) return V3_NOMEM;
		v3_result result = plugin_query(plugin, interface_id, made);
		plugin_unref(plugin);
		return result;
	}
	return V3_NO_INTERFACE;
}

#if defined _WIN32
#define EXPORT __declspec(dllexport)
EXPORT bool InitDll(void) { return true; }
EXPORT bool ExitDll(void) { return true; }
#elif defined __APPLE__
#define EXPORT __attribute__((visibility("default")))
EXPORT bool bundleEntry(void *bundle) { return true; }
EXPORT bool bundleExit(void) { return true; }
#else
#define EXPORT __attribute__((visibility("default")))
EXPORT bool ModuleEntry(void *library) { return true; }
EXPORT bool ModuleExit(void) { return true; }
#endif

EXPORT const void *V3_API GetPluginFactory(void) {
	static const struct v3_plugin_factory_3 methods = {
	    .query_interface = query,
	    .ref = never_freed,
	    .unref = never_freed,
	    .get_factory_info = get_factory_info,
	    .num_classes = count_classes,
	    .get_class_info = get_class_info,
	    .create_instance = create_instance,
	    .get_class_info_2 = get_class_info_2,
	    .get_class_info_utf16 = get_class_info_utf16,
	    .set_host_context = set_host_context,
	};
	static const struct v3_plugin_factory_3 *const factory = &methods;
	return &factory;
}
