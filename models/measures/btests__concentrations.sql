-- One row per concentration predictor, variant of its flag and partner-window with enough flags for some rule.
{{ config(enabled=btests.has_input('applications')) }}

with

-- A flag counts only if it was known by the window's last day.
counted as (
    {{ btests.window_concentrations(
        ref('btests', 'int_btests__binned_applications'),
        ref('btests', 'int_btests__partner_windows'),
        btests.with_subpopulations(btests.settings().predictors)
    ) }}
),

concentrations as (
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
    from counted
    where flagged_applications >= fewest_hits
)

{{ btests.with_partner_columns('concentrations', ref('btests', 'stg_btests__partner_details')) }}
