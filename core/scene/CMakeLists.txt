tessera_folder(scene tessera_json tessera_model fmt::fmt TBB::tbb)
