"""From format 1, in which each fleet plan kept its own vehicles and history, to one fleet and one record."""
