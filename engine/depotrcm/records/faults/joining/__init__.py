"""One history from several sources: the books' events with typed faults and recorded renewals."""
