"""The model-based merge of DL-Lite T-boxes (Wang, Wang, Jin and Qi: OntoMerge).

A *type* is a set of basic concepts, and so an assignment to propositional variables. Start reading
at `operator.py`.
"""
