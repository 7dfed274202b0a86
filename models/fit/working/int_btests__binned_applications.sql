-- One row per application, with its segment, each B-test's value as a level, and its flags.
-- Its segment is the narrowest one that is in int_btests__segments, or else "(All)". A value on a cut falls below it.
-- Scoring bins by the same query, with a run's levels and segments.
{{ config(enabled=btests.has_input('applications'), **btests.layout_by(['partner_id'])) }}

{{ btests.binned_applications(
    applications=ref('btests', 'stg_btests__applications'),
    levels=ref('btests', 'int_btests__levels'),
    segments=ref('btests', 'int_btests__segments'),
    settings=btests.settings(),
    kept=btests.kept_columns(btests.settings())
) }}
{{ btests.clustered_by('partner_number, applied_on') }}
