tessera_folder(scene tessera_model fmt::fmt TBB::tbb)
