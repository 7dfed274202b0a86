"""`btests init`: look at a file or table and propose settings to start from."""

from btests.init.drafts import Draft, draft_for_files, draft_for_table
from btests.init.profile import Table

__all__ = ["Draft", "Table", "draft_for_files", "draft_for_table"]
