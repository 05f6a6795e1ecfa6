tessera_folder(scene tessera_render tessera_json tessera_model fmt::fmt TBB::tbb)
