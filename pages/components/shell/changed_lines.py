"""What a plan changes from a sheet of lines, told line by line."""

import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Network
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import EarlierPlan
from hubnet_core.studies.lines.differences import changes_since
from pages.components.shell import plan_pair


def tell(t: Translator, network: Network, earlier: EarlierPlan, plan: LoadPlan) -> bool:
    """False, with nothing drawn, unless the earlier plan is a sheet of lines."""
    if (changes := changes_since(earlier, plan, network)) is None:
        return False
    plan_pair.heading(f"{t('Changes, line by line')}: {t.number(len(changes))}")
    if changes:
        names = Names(network)
        st.dataframe(pd.DataFrame({t("Change"): [t(e.describe(names)) for e in changes]}), hide_index=True)
    return True
