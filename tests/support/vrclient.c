/* The one function that libopenvr_api asks of a runtime. Python fills in the table. */
void *core_table[7];
static void *core = core_table;

void *VRClientCoreFactory(const char *interface_name, int *error) {
    (void)interface_name;
    if (error) *error = 0;
    return &core;
}
