"""Apache Spark as the engine. The programs, the fixpoint and the refinement are the same.

Start reading at `database.py`. Nothing outside this package imports pyspark.
"""
