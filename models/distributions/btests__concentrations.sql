-- One row per concentration predictor, variant of its flag and partner-window with enough flags for some rule.
{{ config(enabled=btests.has_input('applications')) }}
{% set concentrations = btests.window_concentrations(
    ref('btests', 'int_btests__binned_applications'),
    ref('btests', 'int_btests__partner_windows'),
    btests.fit().settings.predictors
) %}

{% call btests.with_partner_columns() %}
    select
        window_key,
        predictor,
        variant,
        flag_parameters,
        period_days,
        partner_id,
        sample_name,
        window_start,
        window_end,
        applications,
        flagged_applications,
        share
    from ({{ concentrations }}) as concentrations
    where flagged_applications >= fewest_hits
{% endcall %}
