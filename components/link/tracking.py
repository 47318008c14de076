"""Keys that chat apps, mail and search engines add to a shared link, and the page ignores."""

import re

#: Taken out as a link is parsed, before its model is known.
ALWAYS_TRACKING = re.compile(
    r"utm_\w+|fbclid|gclid|igshid|mibextid|openExternalBrowser|(liff|lineapp)\.[\w.]+"
)
#: Many are plain words, such as `si` and `ref`, which a model may have as ids. So they stay in
#: the link, and are passed over when its values are read, unless the model has such a parameter.
TRACKING_UNLESS_A_PARAMETER = re.compile(
    r"\w+clid|[gw]braid|gad_\w+|srsltid|_g[al]|authuser|usp|pli|hl|igsh|img_index|sfnsn|fb_\w+"
    r"|__\w+(\[\d\])?|_hs\w+|mc_[ce]id|mkt_tok|trk\w*|rcm|si|ref|ref_src|ref_url|share_id|_[rt]"
    r"|openInAppBrowser|ldtag_cl|zarsrc|isappinstalled|from|_x_tr_\w+|xsdata|sdata|ovuser"
)
