"""Each chapter's computed sentences and charts. The numbers come from `scoreworth`."""
