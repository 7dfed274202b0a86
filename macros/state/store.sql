{# The format of stored runs. A change that an older release would misread needs a new number and a migration. #}
{% macro format_version() %}{{ return(3) }}{% endmacro %}


{#
    The parts of a stored run, each a table store_btests__<part>, and their columns after `run_id`.
    A run exists once its row is in `runs`, which is written last: a killed tuning leaves nothing that is read.
    Only format 2 has `spreads` and `likenesses`. A run before format 3 gains its `constants` when it is next scored,
    and has no `patterns`.
#}
{% macro store_parts() %}
    {{ return({
        'levels': {'predictor': 'text', 'level_number': 'integer', 'upper_cut': 'double', 'category': 'text'},
        'bins': {
            'predictor': 'text', 'bin_count': 'integer', 'bin': 'integer', 'bin_label': 'text',
            'first_level': 'integer', 'last_level': 'integer',
        },
        'level_counts': {'predictor': 'text', 'segment': 'text', 'level_number': 'integer', 'applications': 'bigint'},
        'patterns': {
            'pattern': 'text', 'predictor': 'text', 'segment': 'text', 'level_number': 'integer',
            'other_predictor': 'text', 'other_group': 'integer', 'pattern_value': 'double',
        },
        'constants': {'name': 'text', 'predictor': 'text', 'constant_value': 'double', 'reason': 'text'},
        'spreads': {
            'predictor_number': 'integer', 'partners': 'integer', 'between_spread': 'double', 'within_spread': 'double',
            'volume_spread': 'double',
        },
        'likenesses': {'predictor_number': 'integer', 'other_number': 'integer', 'likeness': 'double'},
        'triggers': btests.trigger_columns(),
        'scorecard_bins': {
            'feature': 'text', 'predictor': 'text', 'bin': 'integer', 'lower_bound': 'double', 'upper_bound': 'double',
            'points': 'integer', 'honest_windows': 'bigint', 'fraud_windows': 'bigint', 'woe': 'double',
            'information_value': 'double', 'status': 'text',
        },
        'scorecard_figures': {
            'sample_name': 'text', 'is_held_out': 'boolean', 'label_kind': 'text',
            'labelled_windows': 'bigint', 'fraud_windows': 'bigint', 'gini': 'double', 'average_precision': 'double',
            'partners_alerted': 'bigint',
            'net_saving': 'double', 'net_saving_low': 'double', 'net_saving_high': 'double',
            'placebo_runs': 'integer', 'placebo_mean_saving': 'double', 'placebo_high_saving': 'double',
            'placebo_p_value': 'double',
        },
        'runs': {
            'format_version': 'integer', 'package_version': 'text', 'tuned_at': 'timestamp', 'strategy': 'text',
            'train_first_day': 'date', 'train_last_day': 'date', 'test_first_day': 'date', 'test_last_day': 'date',
            'last_application_day': 'date', 'applications': 'bigint', 'data_fingerprint': 'text', 'settings': 'text',
        },
    }) }}
{% endmacro %}


{% macro trigger_columns() %}
    {{ return(dict({
        'predictor': 'text', 'selection_order': 'integer', 'rule_id': 'text', 'period_days': 'integer',
        'min_applications': 'integer', 'min_hits': 'integer', 'bin_count': 'integer', 'flag_parameters': 'text',
        'threshold': 'double', 'loss_period_days': 'integer', 'variant': 'integer',
        'hits': 'bigint', 'avg_potential_loss': 'double', 'target_value': 'double',
        'neighbourhood_hits': 'bigint', 'neighbourhood_avg_loss': 'double', 'neighbourhood_target_value': 'double',
        'test_hits': 'bigint', 'test_avg_loss': 'double', 'test_target_value': 'double',
        'is_stable': 'boolean', 'is_active': 'boolean', 'status': 'text',
    }, **btests.rule_figure_columns())) }}
{% endmacro %}


{% macro store_columns(part) %}
    {{ return(dict({'run_id': 'text'}, **btests.store_parts()[part])) }}
{% endmacro %}


{#
    A store table's model. It makes sure that the table exists, and the driver adds the rows. Under --defer it copies
    the other environment's runs, and after `dbt clone` those of the view that it replaces.
#}
{% macro store_table(part) %}
    {%- set own, other = (load_relation(this), defer_relation and load_relation(defer_relation)) if execute
        else (none, none) -%}
    {%- set source = other or (own if own and own.is_view) -%}
    {%- if not source %}{{ return(btests.literal_rows(btests.store_columns(part), [])) }}{% endif -%}
    select {{ btests.store_columns(part) | join(', ') }}
    from {{ source }}
    {% if is_incremental() %}where run_id not in (select own.run_id from {{ this }} as own){% endif %}
{%- endmacro %}


{# The public columns of an alert, in btests__alerts and btests__alert_history. #}
{% macro alert_columns() %}
    {{ return([
        'alert_id', 'trigger_id', 'run_id', 'partner_id', 'sample_name', 'window_start', 'alerted_on', 'reason',
        'predictor', 'bin_count', 'flag_parameters', 'period_days', 'applications', 'metric_value', 'threshold',
    ]) }}
{% endmacro %}


{# Whether a row of the history is not one of the void alerts. #}
{% macro is_valid_history(history, void_alerts) -%}
    not exists (
        select 1 from {{ void_alerts }} as voided
        where
            voided.run_key = {{ history }}.run_key
            and voided.alert_id = {{ history }}.alert_id
            and voided.raised_at = {{ history }}.raised_at
    )
{%- endmacro %}
