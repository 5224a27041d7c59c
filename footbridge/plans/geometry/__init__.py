"""From shapes to one sound outline: joining, repair, centrelines and obstacles."""
