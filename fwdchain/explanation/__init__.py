"""Why a membership or a conflict holds, and what comes closest where it does not."""
